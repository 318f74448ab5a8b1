"""The C core as Python types. What it needs from later layers is handed to it."""
