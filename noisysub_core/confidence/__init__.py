"""Confidence sequences, and Confident Sample, which waits on one."""
