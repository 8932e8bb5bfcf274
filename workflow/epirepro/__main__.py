import sys

from epirepro.cli.main import main

sys.exit(main())
