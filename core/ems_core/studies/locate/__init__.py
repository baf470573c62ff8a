"""Where stations and units should go: `locate`, the one-click questions and `equity`."""
