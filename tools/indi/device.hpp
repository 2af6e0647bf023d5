// SPDX-License-Identifier: GPL-2.0-only
//
// The INDI device. libindi's thread serves the properties, and the worker alone uses the camera,
// since a call to a board that has gone can take seconds.

#ifndef INDI_OPTO_DEVICE_HPP
#define INDI_OPTO_DEVICE_HPP

#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include <indiccd.h>
#include <indipropertynumber.h>
#include <indipropertytext.h>

#include <lib/opto/libopto.h>

extern "C" {
#include "cards.h"
}

class OptoCcd final : public INDI::CCD {
public:
	OptoCcd();

	const char *getDefaultName() override;
	bool initProperties() override;
	void ISGetProperties(const char *dev) override;
	bool updateProperties() override;
	bool ISNewText(const char *dev, const char *name, char *texts[], char *names[],
		       int n) override;
	bool ISNewNumber(const char *dev, const char *name, double values[], char *names[],
			 int n) override;

protected:
	bool Connect() override;
	bool Disconnect() override;
	bool saveConfigItems(FILE *file) override;

	bool UpdateCCDFrame(int x, int y, int width, int height) override;
	bool UpdateCCDBin(int across, int down) override;
	bool StartExposure(float seconds) override;
	bool AbortExposure() override;

#if INDI_VERSION_MAJOR < 2
	void addFITSKeywords(INDI::CCDChip *chip) override;
#else
	void addFITSKeywords(INDI::CCDChip *chip, std::vector<INDI::FITSRecord> &records) override;
#endif

private:
	using Lock = std::unique_lock<std::recursive_mutex>;

	struct Exposure {
		uint64_t number;
		camera_frame frame;
		double seconds;
		const char *type;
	};

	// device.cpp
	camera_frame chosenFrame();
	bool refusesChange();
	void showPattern();

	// worker.cpp
	bool openCamera();
	void work();
	void watch();
	void expose(const Exposure &exposure);
	bool countDown(const Exposure &exposure);
	bool handOver(const Exposure &exposure);
	bool isWanted(const Exposure &exposure);
	void endExposure(uint64_t number);
	void loseCamera();
	void showTemperature(double celsius);

	INDI::PropertyText uri { 1 }, options { 2 }, pattern { 3 };
	INDI::PropertyNumber temperature { 1 };
	bool hasLoadedAddress = false;

	// These stay as they are while the worker runs.
	std::string connectedUri, connectedDevice, connectedGains, wholePattern;
	bool hasThermometer = false;
	std::thread worker;

	// The worker's own
	camera cam {};

	// This guards the rest. Nobody waits for ccdBufferLock while holding it.
	std::recursive_mutex mutex;
	std::condition_variable_any wake;
	std::optional<Exposure> queued;
	// The exposure that a client waits for, or 0; and the last one that was asked for
	uint64_t awaited = 0, lastNumber = 0;
	bool quitting = false;

	// ccdBufferLock guards these, which are of the image in the buffer.
	cards imageCards {};
	uint64_t imageNumber = 0;
};

#endif
