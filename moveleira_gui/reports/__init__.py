"""Results as tables and in words, built once for the terminal, Excel, the window and paper."""
