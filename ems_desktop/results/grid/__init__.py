"""The compliance grid."""
