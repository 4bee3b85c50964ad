"""What leaves the repository: workspaces, releases, slides and the site."""
