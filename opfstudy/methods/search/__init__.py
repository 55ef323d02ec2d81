"""The searches among discrete choices, and their one verdict. They know no feature."""
