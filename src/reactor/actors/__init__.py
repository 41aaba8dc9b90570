"""The bidder and auctioneer tasks, and the clock and channels that they run on."""
