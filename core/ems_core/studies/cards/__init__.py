"""What goes on the move-up cards?"""
