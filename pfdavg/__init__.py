"""Hardware, test schedules and the PFDavg models. Times are in hours and rates per hour."""
