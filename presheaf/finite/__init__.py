"""Presheaves of finite sets on a finite category, their *schema*: a topos."""
