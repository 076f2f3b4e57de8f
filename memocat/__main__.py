"""python -m memocat"""

from memocat.cli import main

if __name__ == "__main__":
    main()
