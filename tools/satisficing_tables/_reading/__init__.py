"""From a user's file or frame to arms and rewards. `pipeline` takes each step once, in order."""
