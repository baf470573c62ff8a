"""Where places lie and how long the drive between them takes."""
