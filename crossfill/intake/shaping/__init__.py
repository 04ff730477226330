"""Makes a table of a file as the settings say: joined, filtered, computed and cut into nights."""
