# The package as users get it, tried from projects outside the checkout.
node test/integration/install/index.js
