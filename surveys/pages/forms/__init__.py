"""The facilitator's forms. They read what is typed, and leave the rules to the verbs."""
