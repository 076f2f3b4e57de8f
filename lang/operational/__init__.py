"""The paper's two operational semantics: small-step and big-step."""
