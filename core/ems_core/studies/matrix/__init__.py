"""What are the times by road?"""
