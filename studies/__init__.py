"""Study file in, run folder out."""
