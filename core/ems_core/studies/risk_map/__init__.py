"""Where does a major incident hurt most?"""
