"""The pages, in NiceGUI. They show a desk, and pass on to it what the user does."""
