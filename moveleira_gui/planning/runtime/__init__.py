"""What all planners run on: the time budget, two threads, progress and patience."""
