"""One file per question. Each states problems, hands them to a method, and yields labelled answers."""
