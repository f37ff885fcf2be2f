"""What a closed round's answers say."""
