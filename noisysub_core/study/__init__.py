"""Studies: putting an algorithm's questions to people, and keeping what they say."""
