"""Unit strings: their options, readings and standard forms, and the text of errors."""
