"""What do our call records show?"""
