from wardroster.cli import main

raise SystemExit(main())
