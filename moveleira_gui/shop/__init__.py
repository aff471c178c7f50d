"""The cutting room without the engine: projects, patterns, verified plans and work orders."""
