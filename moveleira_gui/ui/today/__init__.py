"""The Today tab: the morning's steps, who will be late, and what to buy."""
