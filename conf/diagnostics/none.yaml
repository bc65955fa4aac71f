peels: 0
profiles: false
sensitivities: false
