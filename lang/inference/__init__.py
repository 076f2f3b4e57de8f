"""The quick engines of `run`. Each gives what the operational semantics gives, but sooner."""
