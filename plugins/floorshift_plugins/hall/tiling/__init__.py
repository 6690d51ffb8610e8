"""What bays and slicing trees share. Both cut a floor into rectangles, and one edit can shift them all."""
