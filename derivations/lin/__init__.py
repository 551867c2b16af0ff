"""Lin (2019): a vendor with random breakdowns and a buyer with normal demand."""
