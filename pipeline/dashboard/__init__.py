"""The analyst's dashboard: pages over a store, each one made from its address alone."""
