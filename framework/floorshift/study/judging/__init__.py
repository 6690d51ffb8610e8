"""From the trials of a study to what they show."""
