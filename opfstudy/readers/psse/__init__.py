"""PSS/E power flow files, of the versions 29 to 35."""
