//! Files that appear whole or not at all, and folders with one writer.
