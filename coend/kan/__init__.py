"""Kan extensions of presheaves along a functor F: C → D.

Lan_F ⊣ restriction along F ⊣ Ran_F
"""
