"""Long schedules in pieces: periods that nothing links, and rolling windows."""
