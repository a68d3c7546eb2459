"""CM values in radicals, by a walk down the tower of fields that the class group gives."""
