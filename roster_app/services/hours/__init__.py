"""The hours account and the leave account, with what is entered into them."""
