# fatality
