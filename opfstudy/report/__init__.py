"""A study's result as files: tables, the HTML page, exports, and the publications' reports."""
