"""All that is trusted in a proof for every d and k: terms, rules, symbols and the reader."""
