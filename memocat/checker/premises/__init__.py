"""Checks of what the kernel takes for granted. They can withdraw a proof, and never make one."""
