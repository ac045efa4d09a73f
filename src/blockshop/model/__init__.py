"""The problem itself: instances, schedules, results, their verification and their lower bounds."""
