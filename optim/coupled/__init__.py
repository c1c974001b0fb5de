"""Choose one option of each of many items, under rules that each bind a few of them."""
