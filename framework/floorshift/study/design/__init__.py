"""What a study is to run: its problems, seeds, algorithms and conditions."""
