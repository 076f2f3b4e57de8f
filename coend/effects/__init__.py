"""The effects: each is an instance of `CoendMonad`, with its operations and equations."""
