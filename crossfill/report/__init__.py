"""Pages and papers made from the warehouse's views: the night's report and its transfer orders."""
