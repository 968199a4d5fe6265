"""What is so: people and their terms, and who is published to work when. It only reads."""
