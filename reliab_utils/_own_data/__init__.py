"""From a user's file to an answer: reading, then findings, then wording."""
