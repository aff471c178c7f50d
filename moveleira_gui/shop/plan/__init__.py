"""Set-ups, the planners' results and their verifiers, drafts of work orders, and costs."""
