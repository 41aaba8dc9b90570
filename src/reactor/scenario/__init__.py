"""What a user asks for: scenarios and allocation problems, as validated frozen values."""
