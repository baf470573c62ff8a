"""What should we do now?"""
