"""A review's rows, unpooled: choosing and naming them, counting their studies, analysing each."""
