"""The toolkit's packages, from the bottom layer up."""

PACKAGES = ("cat", "presheaf", "coend", "lang", "memocat")
