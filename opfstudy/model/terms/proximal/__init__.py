"""Terms that pull an area's border values towards those agreed with its neighbours."""
