"""One folder for each limit or device. docs/architecture.md says what its files hold."""
