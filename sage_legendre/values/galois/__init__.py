"""The Galois action on CM values, and numbers that are held as all their conjugates."""
