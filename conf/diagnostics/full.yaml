peels: 5
