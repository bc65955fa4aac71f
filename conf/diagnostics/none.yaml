peels: 0
