"""Shares a station with other programs, in the protocol of Hamlib's rigctld."""
