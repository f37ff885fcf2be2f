"""Answers, results and designs as sheets and documents."""
